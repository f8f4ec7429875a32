"""What a file leaves in doubt, the planner's answers, and the receipt."""
