"""Invoices as NYISO sends them: weekly, then monthly, then adjusted for months after."""
