"""The functions that `import warm_xl` offers."""
