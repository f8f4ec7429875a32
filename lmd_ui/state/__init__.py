"""What a browser has loaded and is running. Nothing here calls Streamlit."""
