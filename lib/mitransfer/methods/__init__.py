"""The catalogue of methods, their recipes, and the running of a recipe on a task.

`declarations`, `user_stage`, `recipes`, `catalogue`, `baselines`, `networks`, `precomputation` and
`costs` describe methods for planning, and import no stage and no numerical library. The other
modules run methods and may import `stages`. None reads or writes result files.
"""
