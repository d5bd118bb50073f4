"""All that a person sees. Its interface is the command line; nothing here is public Python."""
