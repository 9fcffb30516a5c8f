source: {format: json, path: "${landing}/products"}
