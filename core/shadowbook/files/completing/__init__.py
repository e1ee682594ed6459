"""Fills in what a sheet's columns leave unsaid, and notes how each thing was known."""
