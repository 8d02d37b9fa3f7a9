#include "stereo.glsl"
layout(location = 0) in vec2 corner;
out vec3 ray;

void main() {
    vec4 point = inverse(viewProjection[eyeIndex()]) * vec4(corner, 0.9, 1.0);
    ray = point.xyz / point.w - eyePosition[eyeIndex()].xyz;
    gl_Position = inEye(vec4(corner, 1.0, 1.0));
}
