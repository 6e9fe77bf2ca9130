"""Replace small parts behind separators of up to three vertices by smaller gadgets, for any few colors."""
