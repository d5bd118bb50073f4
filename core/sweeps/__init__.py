"""Many runs, of which only the entropy curves are kept. Any one can be replayed from its seed."""
