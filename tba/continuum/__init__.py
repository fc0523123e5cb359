"""The TBA equations of sections 3 and 4. What is public is exported by :mod:`tba` itself."""
