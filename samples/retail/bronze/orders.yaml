source: {format: csv, path: "${landing}/orders"}
