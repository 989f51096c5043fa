// Unicode text for pdflatex, with no package and in any font encoding.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "analysis/output/escape.hpp"
#include "analysis/output/text.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

/// One character's spelling.
struct Spelling {
  std::string code;
  bool math = false;
  double width = 0;  ///< See Glyph.
};

double ascii_width(char c) {
  const auto among = [c](std::string_view some) { return some.find(c) != some.npos; };
  if (among(" -()[]!'.,:;Ifijlrst")) return among("rst()") ? 0.4 : among(" -I") ? 0.37 : 0.31;
  if (among("MWm%")) return 1.03;
  if ((c >= 'A' && c <= 'Z') || among("w+=<>&#@")) return 0.79;
  return c >= '0' && c <= '9' ? 0.5 : 0.56;
}

// In these lists, a word is a character and then its spelling.

/// LaTeX's default font encoding has straight quotes only in the typewriter face. Braces keep a
/// leading [ or * from being read as an argument of the \\ before it.
constexpr std::string_view kTextSigns =
    R"(\\textbackslash{} {\{ }\} _\_ &\& %\% $\$ #\# ~\textasciitilde{} ^\textasciicircum{} )"
    R"(<\textless{} >\textgreater{} |\textbar{} "\texttt{\char34} `\`{} [{[} *{*} )"
    R"(‐- ‑- ‒\textendash{} –\textendash{} —\textemdash{} ‘{`} ’{'} “{``} ”{''} „{,,} …\dots{} )"
    R"(¡\textexclamdown{} ¿\textquestiondown{} Å\AA{} KK ™\textsuperscript{TM} ©(c) ®(R) €EUR )"
    R"(Ą\c{A} ą\c{a} Ę\c{E} ę\c{e} Į\c{I} į\c{i} Ų\c{U} ų\c{u} ÐD ðd ĐD đd ÞTh þth ĦH ħh ĸk )"
    R"(ĿL ŀl ŉ'n ŊNg ŋng ŦT ŧt ſs Ș\c{S} ș\c{s} Ț\c{T} ț\c{t} ﬁfi ﬂfl)";

constexpr std::string_view kMathSigns =
    R"(α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda )"
    R"(μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi )"
    R"(ω\omega ϵ\epsilon ϑ\vartheta ϕ\phi ϖ\varpi ϱ\varrho ϰ\kappa µ\mu Γ\Gamma Δ\Delta Θ\Theta )"
    R"(ϴ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega Ω\Omega ∆\Delta )"
    R"(Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} )"
    R"(Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X} ά\acute\alpha )"
    R"(έ\acute\varepsilon ή\acute\eta ί\acute\iota ό\acute{o} ύ\acute\upsilon ώ\acute\omega )"
    R"(ℓ\ell ℏ\hbar ℎh ℘\wp ℜ\Re ℑ\Im ℵ\aleph ℝ\mathbf{R} ℕ\mathbf{N} ℤ\mathbf{Z} ℚ\mathbf{Q} )"
    R"(ℂ\mathbf{C} ℙ\mathbf{P} ℒ\mathcal{L} ℋ\mathcal{H} ℱ\mathcal{F} ℬ\mathcal{B} ℳ\mathcal{M} )"
    R"(≤\leq ≥\geq ⩽\leq ⩾\geq ≦\leq ≧\geq ≠\neq ≈\approx ≡\equiv ∼\sim ≃\simeq ≅\cong ∝\propto )"
    R"(≪\ll ≫\gg «\ll »\gg ≺\prec ≻\succ ⪯\preceq ⪰\succeq ≼\preceq ≽\succeq ≔:= −- ±\pm ∓\mp )"
    R"(×\times ÷\div ·\cdot ⋅\cdot ∙\bullet •\bullet ∘\circ ∗\ast ⋆\star ★\star ⊕\oplus ⊖\ominus )"
    R"(⊗\otimes ⊙\odot ∕/ ⁄/ ∖\setminus ∞\infty ∂\partial ∇\nabla √\surd ∑\sum ∏\prod ∫\int )"
    R"(∈\in ∉\notin ∋\ni ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ∪\cup ∩\cap ∅\emptyset )"
    R"(∀\forall ∃\exists ¬\neg ∧\wedge ∨\vee ⊤\top ⊥\bot ⟂\perp ∥\| ‖\| ∣| ∠\angle △\triangle )"
    R"(→\rightarrow ←\leftarrow ↔\leftrightarrow ↑\uparrow ↓\downarrow ↗\nearrow ↘\searrow )"
    R"(⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ↦\mapsto ⟶\longrightarrow ⟨\langle ⟩\rangle )"
    R"(⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⋯\cdots ′{}' ″{}'' °{}^\circ †\dagger ‡\ddagger )"
    R"(§\mathsection ¶\mathparagraph £\mathsterling ½\frac12 ⅓\frac13 ⅔\frac23 ¼\frac14 )"
    R"(¾\frac34 ⅛\frac18)";

constexpr std::string_view kSubscripts =
    R"(₀0 ₁1 ₂2 ₃3 ₄4 ₅5 ₆6 ₇7 ₈8 ₉9 ₊+ ₋- ₌= ₍( ₎) ₐa ₑe ₕh ᵢi ⱼj ₖk ₗl ₘm ₙn ₒo ₚp ᵣr ₛs ₜt )"
    R"(ᵤu ᵥv ₓx ᵦ\beta ᵧ\gamma ᵨ\rho ᵩ\varphi ᵪ\chi)";

constexpr std::string_view kSuperscripts =
    R"(⁰0 ¹1 ²2 ³3 ⁴4 ⁵5 ⁶6 ⁷7 ⁸8 ⁹9 ⁺+ ⁻- ⁼= ⁽( ⁾) ªa ºo ᵃa ᵇb ᶜc ᵈd ᵉe ᶠf ᵍg ʰh ⁱi ʲj ᵏk ˡl )"
    R"(ᵐm ⁿn ᵒo ᵖp ʳr ˢs ᵗt ᵘu ᵛv ʷw ˣx ʸy ᶻz ᴬA ᴮB ᴰD ᴱE ᴳG ᴴH ᴵI ᴶJ ᴷK ᴸL ᴹM ᴺN ᴼO ᴾP ᴿR )"
    R"(ᵀT ᵁU ⱽV ᵂW ᵅ\alpha ᵝ\beta ᵞ\gamma ᵟ\delta ᶿ\theta ᵠ\varphi ᵡ\chi)";

std::map<char32_t, Spelling> known_spellings() {
  std::map<char32_t, Spelling> glyphs;
  const auto add = [&](std::string_view list, bool math, std::string_view script = "") {
    for (std::string_view word : split(list, ' ')) {
      const char32_t c = take_character(word);
      glyphs[c] = {script.empty() ? std::string(word) : fmt::format("{{}}{}{{{}}}", script, word),
                   math,
                   !script.empty() ? 0.8
                   : math          ? 1.2
                                   : 2.2};
    }
  };
  add(kTextSigns, false);
  add(kMathSigns, true);
  add(kSubscripts, true, "_");
  add(kSuperscripts, true, "^");
  return glyphs;
}

/// The letter or sign of which `c` is a bold, italic, script or wide form; else `c`.
char32_t plain_form(char32_t c) {
  constexpr std::u32string_view kLatin = U"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  constexpr std::u32string_view kGreek =
      U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
  if (c >= 0x1D400 && c <= 0x1D6A3) return kLatin[(c - 0x1D400) % kLatin.size()];
  if (c >= 0x1D6A8 && c <= 0x1D7C9) return kGreek[(c - 0x1D6A8) % kGreek.size()];
  if (c >= 0x1D7CE && c <= 0x1D7FF) return U'0' + (c - 0x1D7CE) % 10;
  if (c >= 0xFF01 && c <= 0xFF5E) return c - 0xFF01 + U'!';
  const bool space = c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000;
  return space ? U' ' : c;
}

/// Puts `c` on the glyph if it is a combining accent, as in the file names of macOS.
bool add_accent(char32_t c, Spelling& glyph) {
  struct Accent {
    char32_t mark;
    std::string_view text, math;
  };
  constexpr std::array<Accent, 12> kAccents{{{0x300, "`", "grave"},
                                             {0x301, "'", "acute"},
                                             {0x302, "^", "hat"},
                                             {0x303, "~", "tilde"},
                                             {0x304, "=", "bar"},
                                             {0x305, "=", "bar"},
                                             {0x306, "u", "breve"},
                                             {0x307, ".", "dot"},
                                             {0x308, "\"", "ddot"},
                                             {0x30A, "r", "mathring"},
                                             {0x30C, "v", "check"},
                                             {0x327, "c", "underline"}}};
  const auto* accent = std::ranges::find(kAccents, c, &Accent::mark);
  if (accent == kAccents.end()) return false;
  glyph.code = fmt::format("\\{}{{{}}}", glyph.math ? accent->math : accent->text, glyph.code);
  return true;
}

/// `bytes` spell `c` in UTF-8.
Spelling spelling_of(char32_t c, std::string_view bytes) {
  static const std::map<char32_t, Spelling> known = known_spellings();
  const char32_t plain = plain_form(c);
  const auto found = known.find(plain);
  if (plain < 0x80) {
    const auto ascii = static_cast<char>(plain);
    return {found != known.end() ? found->second.code : std::string(1, ascii), false,
            ascii_width(ascii)};
  }
  if (found != known.end()) return found->second;
  // LaTeX itself reads the Latin letters that are not listed above.
  if (c >= 0xC0 && c <= 0x17F) return {std::string(bytes), false, 1.03};
  return {fmt::format("{{\\scriptsize[U+{:04X}]}}", static_cast<std::uint32_t>(c)), false, 5.5};
}

}  // namespace

char32_t take_character(std::string_view& text) {
  const std::size_t length = character_length(text);
  char32_t c = static_cast<unsigned char>(text[0]) & (length == 1 ? 0x7FU : 0xFFU >> (length + 1));
  for (std::size_t i = 1; i < length; ++i)
    c = c << 6 | (static_cast<unsigned char>(text[i]) & 0x3FU);
  text.remove_prefix(length);
  return c;
}

Text literal_text(std::string_view text) {
  Text result{one_line(text), {}};
  std::vector<Spelling> spellings;
  for (std::string_view rest = result.plain; !rest.empty();) {
    const std::string_view bytes = rest.substr(0, character_length(rest));
    const char32_t c = take_character(rest);
    if (spellings.empty() || !add_accent(c, spellings.back())) {
      spellings.push_back(spelling_of(c, bytes));
    }
  }
  for (const auto& [code, math, width] : spellings) {
    result.glyphs.push_back({math ? fmt::format("\\ensuremath{{{}}}", code) : code, width});
  }
  return result;
}

Text& Text::operator+=(const Text& other) {
  plain += other.plain;
  glyphs.insert(glyphs.end(), other.glyphs.begin(), other.glyphs.end());
  return *this;
}

std::string Text::latex() const {
  std::string result;
  for (const Glyph& glyph : glyphs) {
    // Two hyphens would join into a dash.
    if (glyph.latex == "-" && result.ends_with('-')) result += "{}";
    result += glyph.latex;
  }
  return result;
}

std::string unicode_for(std::string_view latex) {
  const bool script = latex.starts_with('_') || latex.starts_with('^');
  const std::string_view list = !script           ? kMathSigns
                                : latex[0] == '_' ? kSubscripts
                                                  : kSuperscripts;
  for (const std::string_view word : split(list, ' ')) {
    const std::size_t length = character_length(word);
    if (word.substr(length) == latex.substr(script ? 1 : 0)) {
      return std::string(word.substr(0, length));
    }
  }
  return "";
}

}  // namespace dcsweep::analysis
