"""The net revenue model: what a unit earns from energy over years of prices."""
