"""Studies: their files, designs and sessions."""
