"""NYISO's own record of the inputs beside ours: is it their data or their arithmetic?"""
