"""Messages, questions and forms."""
