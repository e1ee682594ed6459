"""Invoices as they come, NYISO's own record, the register of disputes, and month end."""
