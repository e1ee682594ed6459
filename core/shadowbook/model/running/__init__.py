"""What a running program needs: progress, discovery, tuning and late loading."""
