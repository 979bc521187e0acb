# It begins once extract has succeeded, and gets that job's count.
export SUMMARY="A report on $ROWS rows"
echo "$SUMMARY is ready."
