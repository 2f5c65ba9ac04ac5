"""Built-in models, examples and icons, found at `engine.folders.RESOURCES`."""
