#include "stereo.glsl"
layout(location = 0) in vec2 corner;
uniform samplerBuffer places;
out vec2 fromCentre;

void main() {
    vec2 plan = texelFetch(places, thingIndex()).xy + 0.55 * corner;
    fromCentre = corner;
    gl_Position = project(vec3(plan.x, 0.004, -plan.y));
}
