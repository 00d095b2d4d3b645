"""What older programs and workflow folders import. Studies live in `lofa_workflow`."""
