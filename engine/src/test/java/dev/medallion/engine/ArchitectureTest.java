package dev.medallion.engine;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.medallion.api.table.Source;
import dev.medallion.engine.connector.SourceBatch;
import dev.medallion.engine.storage.LakePaths;
import dev.medallion.engine.storage.Scan;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String ENGINE = "dev.medallion.engine.";
    private static final List<String> LAYERS_FROM_THE_TOP =
            List.of("run", "refresh", "connector", "transform", "storage", "spark", "base");
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.medallion.engine");

    /** Public for the command, the driver, Spark or Iceberg, though no other package of the engine names them. */
    private static final Set<String> USED_FROM_OUTSIDE = Set.of(
            "Engine",
            "LakeReader",
            "RunListener",
            "SparkSessions",
            "SqlSyntax",
            "StopSignal",
            "StreamingProgress",
            "TableSelection",
            "ColumnProfile",
            "ScrubbedOutput",
            "IgnoredFiles",
            "RowTags",
            "MariaDbDialect",
            "GatewayObjects",
            "RunRecord",
            "AwsClientSettings",
            "TimestampedLocationProvider");

    @Test
    void eachClassIsInALayerAndUsesOnlyThoseBelow() {
        var layers = layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture();
        for (String layer : LAYERS_FROM_THE_TOP) {
            layers = layers.layer(layer).definedBy(ENGINE + layer + "..");
        }
        layers = layers.whereLayer(LAYERS_FROM_THE_TOP.get(0)).mayNotBeAccessedByAnyLayer();
        for (int i = 1; i < LAYERS_FROM_THE_TOP.size(); i++) {
            layers = layers.whereLayer(LAYERS_FROM_THE_TOP.get(i))
                    .mayOnlyBeAccessedByLayers(LAYERS_FROM_THE_TOP.subList(0, i).toArray(String[]::new));
        }
        layers.check(CLASSES);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching(ENGINE + "(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void noPackageHasANameThatToolsSkip() {
        noClasses()
                .should()
                .resideInAnyPackage("..build..", "..target..", "..out..")
                .check(CLASSES);
    }

    // The file readers make Spark's internal rows, which is most of their speed.
    @Test
    void sparksInternalsAreConfined() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        ENGINE + "spark..",
                        ENGINE + "storage.delta",
                        ENGINE + "storage.iceberg",
                        ENGINE + "connector.file.*")
                .should()
                .dependOnClassesThat(resideInAnyPackage(
                        "org.apache.spark.sql.catalyst..",
                        "org.apache.spark.sql.classic..",
                        "org.apache.spark.sql.execution..",
                        "org.apache.spark.sql.internal..",
                        "org.apache.spark.unsafe.."))
                .check(CLASSES);
    }

    @Test
    void eachLibraryOfAFormatHasOnePackage() {
        confine("storage.delta", "io.delta..", "org.apache.spark.sql.delta..");
        confine("storage.iceberg", "org.apache.iceberg..");
        confine("connector.kafka", "org.apache.kafka..");
        noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage("io.fabric8.kubernetes.client.."))
                .check(CLASSES);
    }

    private static void confine(String home, String... libraries) {
        noClasses()
                .that()
                .resideOutsideOfPackage(ENGINE + home)
                .should()
                .dependOnClassesThat(resideInAnyPackage(libraries))
                .check(CLASSES);
    }

    @Test
    void kindsOfSourceAreToldApartInOnePlace() {
        noClasses()
                .that()
                .resideOutsideOfPackage(ENGINE + "connector.factory")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Source.Format.class)
                .check(CLASSES);
    }

    @Test
    void ofARefreshOnlyTheExecutionWrites() {
        Set<String> writes =
                Set.of("stage", "commit", "restore", "compact", "vacuum", "rollBack", "writeOffset", "bringUpToDate");
        noClasses()
                .that()
                .resideInAPackage(ENGINE + "refresh..")
                .and()
                .resideOutsideOfPackage(ENGINE + "refresh.execute")
                .should()
                .accessTargetWhere(DescribedPredicate.<JavaAccess<?>>describe(
                        "it writes", access -> writes.contains(access.getName())))
                .check(CLASSES);
    }

    @Test
    void theDecisionCannotRead() {
        noClasses()
                .that()
                .resideInAPackage(ENGINE + "refresh.decide")
                .should()
                .dependOnClassesThat(resideInAnyPackage(
                                "org.apache..",
                                "java.io..",
                                "java.nio..",
                                "java.time..",
                                ENGINE + "refresh.context",
                                ENGINE + "refresh.analyze")
                        .or(JavaClass.Predicates.assignableTo(Scan.class))
                        .or(JavaClass.Predicates.assignableTo(LakePaths.class))
                        .or(JavaClass.Predicates.assignableTo(SourceBatch.class)))
                .check(CLASSES);
    }

    @Test
    void aTypeIsPublicOnlyWhereAnotherPackageNeedsIt() {
        assertThat(CLASSES.stream()
                        .filter(type ->
                                type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
                        .filter(type ->
                                !USED_FROM_OUTSIDE.contains(type.getSimpleName()) && !isUsedByAnotherPackage(type))
                        .map(JavaClass::getName))
                .isEmpty();
    }

    private static boolean isUsedByAnotherPackage(JavaClass type) {
        return CLASSES.stream()
                .filter(part -> part.equals(type) || part.getName().startsWith(type.getName() + "$"))
                .flatMap(part -> part.getDirectDependenciesToSelf().stream())
                .anyMatch(use -> !use.getOriginClass().getPackageName().equals(type.getPackageName()));
    }
}
