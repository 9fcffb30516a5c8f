package dev.medallion.engine.source.record;

import dev.medallion.engine.source.file.Stretch;
import java.io.Serializable;

/** A stretch of a file with its survey. */
record Piece(TextFile file, Stretch stretch, Survey survey) implements Serializable {}
