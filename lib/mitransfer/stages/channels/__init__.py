"""Stages that keep some of the electrodes. They import no other group."""
