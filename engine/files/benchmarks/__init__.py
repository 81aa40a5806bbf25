"""The public benchmark formats: PRPLIB, Solomon, VRPLIB and Dabia."""
