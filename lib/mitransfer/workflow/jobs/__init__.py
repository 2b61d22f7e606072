"""The rules' declarations, and the code that plans their jobs, a module for each family of rules.

Every module here is loaded when a study is planned. It may import `study`, `graph`, `job`,
`digests` and `layout`. docs/concepts/workflow.md says how to add a rule.
"""
