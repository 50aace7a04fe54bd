"""What is made from a checked rule: text, exports, plots, the site and deposits."""
