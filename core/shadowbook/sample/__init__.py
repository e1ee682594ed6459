"""A made-up Supplier with a believable month. None of its data is NYISO's."""
