using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Follows the alternations of a CTM file, line by line. An alternation gives several readings of one stretch of speech, between
/// <c>&lt;ALT_BEGIN&gt;</c> and <c>&lt;ALT_END&gt;</c> and separated by <c>&lt;ALT&gt;</c>. Only the first reading is kept.
/// </summary>
/// <param name="path">The name of the file in messages.</param>
internal sealed class CtmAlternations(string path)
{
    private const string Begin = "<ALT_BEGIN>";
    private const string Separator = "<ALT>";
    private const string End = "<ALT_END>";
    private const string Fix = $"put each alternation between {Begin} and {End}";

    // NIST's label for a reading that has no word.
    private const string NullWord = "@";

    // The alternations that have begun and not ended, each with its line and with the value of isSkipping before it.
    private readonly Stack<(int Line, bool WasSkipping)> open = [];
    private bool isSkipping;

    public static bool IsMarker(string label) => label.StartsWith('<') && label.ToUpperInvariant() is Begin or Separator or End;

    /// <summary>Takes the next line's label. Returns false for a marker, a null word, or a word of a later reading.</summary>
    /// <exception cref="InputException">The label is a marker that belongs to no alternation.</exception>
    public bool Keeps(string label, int line)
    {
        if (!IsMarker(label))
        {
            return !isSkipping && !(open.Count > 0 && label == NullWord);
        }

        string marker = label.ToUpperInvariant();
        if (marker == Begin)
        {
            open.Push((line, isSkipping));
        }
        else if (open.Count == 0)
        {
            throw new InputException(path, $"{marker} has no {Begin} before it", Fix, line);
        }
        else
        {
            isSkipping = marker == Separator || open.Pop().WasSkipping;
        }

        return false;
    }

    /// <exception cref="InputException">An alternation has not ended.</exception>
    public void ThrowIfOpen()
    {
        if (open.Count > 0)
        {
            throw new InputException(path, $"{Begin} has no {End} after it", Fix, open.Peek().Line);
        }
    }
}
