"""Neural networks. They alone import PyTorch and skorch, and they import no other group."""
