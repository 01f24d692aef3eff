using System.Globalization;
using System.Text;

namespace Sonant.Text;

/// <summary>
/// Splits words into graphemes, which are the phones of a graphemic lexicon and the input of G2P. A grapheme is a letter in
/// lower case with its combining marks, a jamo, a digit, an apostrophe, a tone letter or a length colon.
/// </summary>
internal sealed class GraphemeSpeller
{
    private const string Tatweel = "\u0640";

    // Arabic vowel marks make graphemes of their own only in a corpus where this fraction of the letters has one.
    private const double MinVowelledFraction = 0.25;

    // Shared strings save an allocation for each ASCII letter.
    private static readonly string[] AsciiLetters = [.. Enumerable.Range(0, 128).Select(char.ConvertFromUtf32)];

    // A trained model's graphemes, and the first of them for each variant key. Without a model, every grapheme is allowed.
    private readonly HashSet<string>? alphabet;
    private readonly Dictionary<string, string> alphabetByKey = [];

    /// <param name="declaredLetters">Characters that are letters wherever they stand in a word.</param>
    /// <param name="keepsSigns">
    /// False for a model of plain graphemes, which has no tone letters, colons, edge apostrophes, jamo or Turkish letter case.
    /// </param>
    /// <param name="alphabet">A trained model's graphemes, or null.</param>
    public GraphemeSpeller(string declaredLetters = "", bool keepsSigns = true, IEnumerable<string>? alphabet = null)
    {
        DeclaredLetters = declaredLetters;
        KeepsSigns = keepsSigns;
        this.alphabet = alphabet?.ToHashSet();
        foreach (string grapheme in (this.alphabet ?? []).Order(StringComparer.Ordinal))
        {
            alphabetByKey.TryAdd(KeyOf(grapheme), grapheme);
        }
    }

    /// <summary>The speller with no declared letters and no model.</summary>
    public static GraphemeSpeller Default { get; } = new();

    public string DeclaredLetters { get; }

    public bool KeepsSigns { get; }

    /// <summary>Chooses a new model's graphemes from those of its corpus: the commonest variant of each.</summary>
    public static IEnumerable<string> ChooseAlphabet(IEnumerable<string> occurrences)
    {
        KeyValuePair<string, int>[] counts = [.. occurrences.CountBy(grapheme => grapheme)];
        long vowelledCount = counts.Where(count => Unvowelled(count.Key) != count.Key).Sum(count => (long)count.Value);
        bool isVowelled = vowelledCount >= MinVowelledFraction * counts.Sum(count => (long)count.Value);
        return counts
            .OrderByDescending(count => count.Value)
            .Select(count => isVowelled ? count.Key : Unvowelled(count.Key))
            .DistinctBy(KeyOf);
    }

    /// <summary>True if the character has been declared a letter. To declare one apostrophe is to declare them all.</summary>
    public bool IsDeclared(char character) => DeclaredLetters.Contains(character)
        || (Orthography.IsApostrophe(character) && DeclaredLetters.Any(Orthography.IsApostrophe));

    /// <summary>True if a sign such as a colon can be a grapheme: the model, if any, has it or a variant of it.</summary>
    public bool Allows(string sign) => KeepsSigns && (alphabet is null || alphabetByKey.ContainsKey(KeyOf(sign)));

    /// <summary>Returns the graphemes of a word that may have punctuation around it.</summary>
    public string[] LettersOf(string word) => LettersOf(Tokenizer.Parse(Orthography.ToNfc(word)));

    /// <summary>
    /// Returns the graphemes of the token's word. There are none for a tag such as <c>[noise]</c> or for a numeral, whose
    /// characters say nothing about their sound.
    /// </summary>
    /// <param name="token">The token, in NFC.</param>
    /// <param name="dropped">Receives each character of the word that is in no grapheme.</param>
    public string[] LettersOf(TextToken token, Action<Rune>? dropped = null)
    {
        if (token.IsTag)
        {
            return [];
        }

        string word = Orthography.LookupKey(
            KeepsSigns ? Orthography.WithoutPresentationForms(DotlessI.ResolveAlone(token.Word)) : token.Word);
        bool hasLetter = word.EnumerateRunes().Any(Rune.IsLetter);
        List<string> letters = [];
        for (int start = 0, end; start < word.Length; start = end)
        {
            Rune rune = Rune.GetRuneAt(word, start);
            end = EndOfCombiningMarks(word, start + rune.Utf16SequenceLength);
            bool isDeclared = DeclaredLetters.Length > 0 && DeclaredLetters.Contains(rune.ToString(), StringComparison.Ordinal);
            bool isTone = IsToneSign(rune) && Allows(rune.ToString()) && hasLetter;
            if (Rune.IsNumber(rune) && letters.Count == 0 && !isDeclared && !isTone)
            {
                return [];
            }

            // A digit after a letter is kept, because it marks a tone or is a letter of a practical orthography.
            bool isLetter = Rune.IsLetterOrDigit(rune) || rune.Value == '\'';
            bool isLength = rune.Value == ':' && letters.Count > 0 && word.AsSpan(end) is not ['/', ..] && Allows(":");
            if (isLetter || isDeclared || isTone || isLength)
            {
                AddGrapheme(rune.IsAscii && end == start + 1 ? AsciiLetters[rune.Value] : word[start..end], letters);
            }
            else
            {
                dropped?.Invoke(rune);
            }
        }

        return [.. letters];
    }

    // The spacing modifiers, among which are the tone letters and a colon, and the superscript and subscript digits.
    private static bool IsToneSign(Rune rune) => rune.Value
        is (>= 0x02C2 and <= 0x02FF) or (>= 0xA700 and <= 0xA721) or 0xA789 or 0xA78A
        or '¹' or '²' or '³' or '⁰' or (>= '⁴' and <= '⁹') or (>= '₀' and <= '₉');

    // The ways to type one letter share a key: the ʻokina and its stand-ins, the length marks, and the forms of kaf and yeh.
    private static string KeyOf(string grapheme) => grapheme switch
    {
        "ʻ" or "ʽ" or "ꞌ" => "'",
        "ː" or "꞉" => ":",
        _ => Orthography.VariantKey(grapheme),
    };

    private static string Unvowelled(string grapheme) => Orthography.WithoutVowelMarks(grapheme);

    private static int EndOfCombiningMarks(string word, int start)
    {
        int end = start;
        while (end < word.Length && Rune.GetRuneAt(word, end) is var rune && IsCombiningMark(rune))
        {
            end += rune.Utf16SequenceLength;
        }

        return end;
    }

    private static bool IsCombiningMark(Rune rune) => Rune.GetUnicodeCategory(rune)
        is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark;

    // A model's own grapheme is always taken as it is, so a model of whole Hangul syllables still finds them.
    private void AddGrapheme(string grapheme, List<string> letters)
    {
        if (alphabet?.Contains(grapheme) == true)
        {
            letters.Add(grapheme);
        }
        else if (grapheme is [char syllable] && Hangul.IsSyllable(syllable) && Hangul.JamoOf(syllable).Any(Allows))
        {
            letters.AddRange(Hangul.JamoOf(syllable));
        }
        else if (!KeepsSigns || !grapheme.StartsWith(Tatweel, StringComparison.Ordinal))
        {
            letters.Add(alphabet is null ? grapheme : NearestInAlphabet(grapheme));
        }
    }

    private string NearestInAlphabet(string grapheme) =>
        alphabetByKey.GetValueOrDefault(KeyOf(grapheme))
        ?? alphabetByKey.GetValueOrDefault(KeyOf(Unvowelled(grapheme)))
        ?? alphabetByKey.GetValueOrDefault(grapheme.Replace('ı', 'i'), grapheme);
}
