"""Translates TIP benchmarks into ACL2 scripts; tip_to_acl2.py is the command."""
