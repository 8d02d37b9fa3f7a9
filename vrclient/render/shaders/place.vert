#include "stereo.glsl"
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec3 vertexColour;
out vec3 world, normal, albedo, toEye;

void main() {
    world = position;
    normal = normalize(vertexNormal);
    albedo = vertexColour;
    toEye = eyePosition[eyeIndex()].xyz - world;
    gl_Position = project(world);
}
