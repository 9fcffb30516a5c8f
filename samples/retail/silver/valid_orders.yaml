write: {mode: view}
