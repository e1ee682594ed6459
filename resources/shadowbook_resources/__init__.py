"""Dated tariff parameters, statement labels and icons."""
