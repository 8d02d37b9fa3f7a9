#include "stereo.glsl"
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec4 bones;
layout(location = 3) in vec4 weights;
layout(location = 4) in float material;
uniform samplerBuffer matrices;
uniform samplerBuffer colours;
out vec3 world, normal, toEye;
out vec4 surface;

void main() {
    mat3x4 rows = mat3x4(0.0);
    for (int slot = 0; slot < 4; slot++) {
        int first = 3 * (thingIndex() * BONES + int(bones[slot]));
        rows += weights[slot] * mat3x4(texelFetch(matrices, first), texelFetch(matrices, first + 1), texelFetch(matrices, first + 2));
    }
    world = vec4(position, 1.0) * rows;
    normal = vec4(vertexNormal, 0.0) * rows;
    surface = texelFetch(colours, thingIndex() * MATERIALS + int(material));
    toEye = eyePosition[eyeIndex()].xyz - world;
    gl_Position = project(world);
}
