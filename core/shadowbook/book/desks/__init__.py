"""The parts of `Book`: a desk for each job."""
