"""An executable specification of the dial-a-ride problem."""
