namespace Sonant.Text;

/// <summary>A token of a transcript: a word together with the punctuation around it.</summary>
/// <param name="Text">The token with its punctuation.</param>
/// <param name="WordStart">The index of the word's first character.</param>
/// <param name="WordEnd">The index after the word's last character.</param>
/// <param name="IsTag">True when the word is in brackets, which are then part of it: <c>[laughs]</c>.</param>
internal readonly record struct TextToken(string Text, int WordStart, int WordEnd, bool IsTag = false)
{
    /// <summary>The token without the punctuation around it.</summary>
    public string Word => Text[WordStart..WordEnd];

    /// <summary>The punctuation before the word.</summary>
    public ReadOnlySpan<char> Before => Text.AsSpan(0, WordStart);

    /// <summary>The punctuation after the word.</summary>
    public ReadOnlySpan<char> After => Text.AsSpan(WordEnd);

    /// <summary>False for a token that consists of punctuation alone.</summary>
    public bool HasWord => WordEnd > WordStart;
}
