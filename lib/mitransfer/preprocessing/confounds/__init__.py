"""What the confound checks decode from: the eyes, the muscles and the time before the cue.

`signals` measures one recording, and `files` gathers and stores a subject's measures. They may
import the rest of `preprocessing`. It never imports them, so an edit here reruns no method.
"""
