"""Prints the libraries of a CycloneDX SBOM with their licences."""

import json
import sys
from pathlib import Path

print("Medallion's archive and images include these libraries. Their jars hold their own notices.\n")
components = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))["components"]
for library in sorted(components, key=lambda each: str(each["purl"])):
    if library.get("group") != "dev.medallion":
        licences = [
            entry.get("expression") or entry["license"].get("id") or entry["license"]["name"]
            for entry in library.get("licenses", [])
        ]
        print(f"{library['group']}:{library['name']}:{library['version']}: {', '.join(licences) or 'see its jar'}")
