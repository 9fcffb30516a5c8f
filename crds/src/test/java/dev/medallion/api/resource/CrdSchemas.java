package dev.medallion.api.resource;

import io.fabric8.crdv2.generator.CRDPostProcessor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;

/** What the generator's annotations cannot say. */
final class CrdSchemas implements CRDPostProcessor {
    @Override
    public HasMetadata process(HasMetadata resource, String version) {
        JSONSchemaProps root = ((CustomResourceDefinition) resource)
                .getSpec()
                .getVersions()
                .get(0)
                .getSchema()
                .getOpenAPIV3Schema();
        root.getProperties().get("spec").setDescription("What is wanted.");
        root.getProperties().get("status").setDescription("What the operator has observed.");
        allowScalarsInMaps(root.getProperties().get("spec"));
        return resource;
    }

    // People write `header: true` and `limit: 10` without quotes; the validator turns them into text.
    private static void allowScalarsInMaps(JSONSchemaProps schema) {
        if (schema.getAdditionalProperties() != null) {
            JSONSchemaProps value = schema.getAdditionalProperties().getSchema();
            value.setType(null);
            value.setXKubernetesPreserveUnknownFields(true);
        }
        if (schema.getItems() != null) {
            allowScalarsInMaps(schema.getItems().getSchema());
        }
        schema.getProperties().values().forEach(CrdSchemas::allowScalarsInMaps);
    }
}
