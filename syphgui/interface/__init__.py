"""The Python interface. Each function sets its options on a project, as its command does, and then
calls the function that the command and the page call."""
