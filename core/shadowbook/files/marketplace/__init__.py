"""NYISO's Marketplace downloads and uploads (Market Participants User's Guide, section 8)."""
