"""The book's figures, with their captions and data.

Each chapter has a module of its own name. The others are shared: `pen`, `faces`, `patterns`,
`flows` and `convergence` serve several chapters, and `routes` and `slider` hold one each.
"""
