"""What a report says."""


def says(text, *phrases, never=()):
    assert [phrase for phrase in phrases if phrase not in text] == [], text
    assert [phrase for phrase in never if phrase in text] == [], text
