"""Wrong edges and error rates. These do not depend on the machine."""
