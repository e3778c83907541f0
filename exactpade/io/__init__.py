"""Tables in; JSON, source code and plots out."""
