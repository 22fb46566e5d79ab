"""The bundled profiles, which a rules file takes up with `use NAME`."""
