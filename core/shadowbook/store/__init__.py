"""Tables to SQLite and back. Imports only add; what is in force is a query."""
