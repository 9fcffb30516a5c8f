source: {format: csv, path: "${landing}/customers"}
