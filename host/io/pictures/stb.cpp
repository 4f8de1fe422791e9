// The one file that knows stb: type, and the PNG encoder.

#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_truetype.h>

#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

#include <cmath>
#include <new>

#include "host/io/encoding.hpp"
#include "host/io/pictures/drawing.hpp"
#include "host/io/pictures/font.hpp"

// The font is part of the program, so that a picture looks the same on a machine without any.
asm(".pushsection .rodata\n"
    ".global fieldsweep_font\n"
    ".hidden fieldsweep_font\n"
    "fieldsweep_font: .incbin \"" FIELDSWEEP_FONT_FILE
    "\"\n"
    ".popsection");
extern "C" const unsigned char fieldsweep_font[];

namespace fieldsweep::io {
namespace {

const stbtt_fontinfo& typeface() {
    static const stbtt_fontinfo font = [] {
        stbtt_fontinfo info{};
        stbtt_InitFont(&info, fieldsweep_font, 0);
        return info;
    }();
    return font;
}

float font_scale(double size) { return stbtt_ScaleForMappingEmToPixels(&typeface(), static_cast<float>(size)); }

double advance_of(char32_t character, float scale) {
    int advance = 0;
    stbtt_GetCodepointHMetrics(&typeface(), static_cast<int>(character), &advance, nullptr);
    return static_cast<double>(advance) * scale;
}

}  // namespace

double text_width(std::string_view text, double size) {
    double width = 0;
    for (const char32_t character : code_points(text)) width += advance_of(character, font_scale(size));
    return width;
}

std::vector<Glyph> set_text(std::string_view text, double size) {
    const float scale = font_scale(size);
    std::vector<Glyph> glyphs;
    double pen = 0;
    for (const char32_t character : code_points(text)) {
        Glyph& glyph = glyphs.emplace_back();
        unsigned char* pixels = stbtt_GetCodepointBitmapSubpixel(
            &typeface(), scale, scale, static_cast<float>(pen - std::floor(pen)), 0, static_cast<int>(character),
            &glyph.width, &glyph.height, &glyph.left, &glyph.top);
        if (pixels != nullptr) glyph.coverage.assign(pixels, pixels + glyph.width * glyph.height);
        stbtt_FreeBitmap(pixels, nullptr);
        glyph.left += static_cast<int>(pen);
        pen += advance_of(character, scale);
    }
    return glyphs;
}

std::string to_png(const Bitmap& bitmap) {
    static_assert(sizeof(Colour) == 3);
    std::string png;
    const auto append = [](void* target, void* bytes, int count) {
        static_cast<std::string*>(target)->append(static_cast<const char*>(bytes), count);
    };
    if (stbi_write_png_to_func(append, &png, bitmap.width, bitmap.height, 3, bitmap.pixels.data(), 0) == 0) {
        throw std::bad_alloc();
    }
    return png;
}

}  // namespace fieldsweep::io
