"""What a sweep leaves behind: tables, figures, the report and MLflow runs."""
