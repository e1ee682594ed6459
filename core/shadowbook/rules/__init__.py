"""The tariff as pure functions of one resource's inputs: no files, no SQL, no clock."""
