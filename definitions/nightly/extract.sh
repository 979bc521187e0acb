# Stands for a job that reads the day's records.
export ROWS=$(seq 1200 | wc -l | tr -d ' ')
echo "Extracted $ROWS rows."
