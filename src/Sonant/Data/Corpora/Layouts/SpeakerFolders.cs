using System.Text.RegularExpressions;

namespace Sonant.Corpora;

/// <summary>
/// Finds the speaker of an audio file: the first folder under the root that is not a wrapper. A wrapper is named like a
/// part of a corpus (train, dev-clean, wav), or is the only way on from its parent and leads to further folders.
/// </summary>
internal sealed partial class SpeakerFolders
{
    // The steps that every folder with audio shares, short of the last: that one holds recordings, so may be a speaker.
    private readonly int commonPrefixLength;

    public SpeakerFolders(IEnumerable<CorpusFolder> folders)
    {
        string[][] steps = [.. folders.Where(folder => folder.AudioFiles.Count > 0).Select(folder => folder.PathSegments)];
        while (steps.Length > 0
            && steps.All(path => path.Length > commonPrefixLength && path[commonPrefixLength] == steps[0][commonPrefixLength])
            && steps.Any(path => path.Length > commonPrefixLength + 1))
        {
            commonPrefixLength++;
        }
    }

    /// <summary>The speaker and <see cref="ImportedUtterance.SpeakerScope"/> of a file. Outside any speaker's folder it is its own.</summary>
    public (string Speaker, string? Scope) SpeakerOf(CorpusFolder folder, string stem)
    {
        int step = Array.FindIndex(folder.PathSegments, commonPrefixLength, name => !WrapperNamePattern().IsMatch(name));
        return step < 0
            ? (stem, null)
            : (CorpusFolder.NormalizeToNfc(folder.PathSegments[step]), CorpusFolder.FullPathOf(Path.Combine([folder.Root, .. folder.PathSegments[..step]])));
    }

    // Dev and Val are also given names, so they count only in lower or upper case.
    [GeneratedRegex(
        @"^(?!(?-i:Dev|Val)$)((train(ing)?|dev(el(opment)?)?|val(id(ation)?)?|test(ing)?|eval(uation)?)"
        + "([-_ .](clean|other|set|data).*)?|wavs?|flac|audio|clips|data|corpus|recordings|speakers)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WrapperNamePattern();
}
