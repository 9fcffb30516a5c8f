source: {format: csv, path: "${landing}/order_items"}
