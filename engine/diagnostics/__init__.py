"""What a reader must know before relying on a result. `catalogue` ranks them all."""
