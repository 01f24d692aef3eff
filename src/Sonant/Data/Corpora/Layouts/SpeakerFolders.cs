using System.Text.RegularExpressions;

namespace Sonant.Corpora;

/// <summary>
/// Finds the speaker of an audio file from its path: the speaker is the first folder under the root that is not a wrapper. A
/// wrapper is a folder that is named like a part of a corpus (train, dev-clean, wav), or one that holds all the audio and has
/// some of it in subfolders.
/// </summary>
internal sealed partial class SpeakerFolders
{
    // The number of leading path segments that are wrappers because all the audio is under them.
    private readonly int commonPrefixLength;

    public SpeakerFolders(IEnumerable<CorpusFolder> folders)
    {
        string[][] paths = [.. folders.Where(folder => folder.AudioFiles.Count > 0).Select(folder => folder.PathSegments)];
        while (IsCommonWrapper(paths, commonPrefixLength))
        {
            commonPrefixLength++;
        }
    }

    /// <summary>
    /// The speaker of a file, and the <see cref="ImportedUtterance.SpeakerScope"/> of that name. A file that is outside any
    /// speaker's folder is its own speaker.
    /// </summary>
    public (string Speaker, string? Scope) SpeakerOf(CorpusFolder folder, string stem)
    {
        string[] segments = folder.PathSegments;
        int speakerDepth = Array.FindIndex(segments, commonPrefixLength, name => !WrapperNamePattern().IsMatch(name));
        if (speakerDepth < 0)
        {
            return (stem, null);
        }

        string scope = CorpusFolder.FullPathOf(Path.Combine([folder.Root, .. segments[..speakerDepth]]));
        return (CorpusFolder.NormalizeToNfc(segments[speakerDepth]), scope);
    }

    // A folder that every path shares is a wrapper only if some path goes deeper. Otherwise it may be the one speaker's folder.
    private static bool IsCommonWrapper(string[][] paths, int depth) =>
        paths.Any(path => path.Length > depth + 1) && paths.All(path => path.Length > depth && path[depth] == paths[0][depth]);

    // Dev and Val are also given names, so they count as wrappers only in lower or upper case.
    [GeneratedRegex(
        @"^(?!(?-i:Dev|Val)$)((train(ing)?|dev(el(opment)?)?|val(id(ation)?)?|test(ing)?|eval(uation)?)"
        + "([-_ .](clean|other|set|data).*)?|wavs?|flac|audio|clips|data|corpus|recordings|speakers)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WrapperNamePattern();
}
