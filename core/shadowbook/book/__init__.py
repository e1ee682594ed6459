"""The public face: open, import, settle, check, plan. `shadowbook.Book` is in `book`."""
