using Sonant.Annotations;

namespace Sonant.Corpora;

/// <summary>
/// Makes the ids, speakers and relative paths of a corpus unique. Names that clash get the folders that tell them apart as a
/// prefix, so <c>anna/x.wav</c> and <c>ben/x.wav</c> have the ids <c>anna_x</c> and <c>ben_x</c>. Other names do not change.
/// </summary>
internal static class UniqueNames
{
    // Formats that separate their fields with spaces write "a b" as "a_b".
    private static readonly EqualityComparer<string> WrittenNameComparer = EqualityComparer<string>.Create(
        (first, second) => AnnotationFields.FormatId(first!) == AnnotationFields.FormatId(second!),
        name => AnnotationFields.FormatId(name).GetHashCode(StringComparison.Ordinal));

    /// <summary>Gives the utterances their final names, and divides whole recordings into their turns.</summary>
    public static IEnumerable<Utterance> Apply(List<ImportedUtterance> entries)
    {
        string[] ids = Disambiguate([.. entries.Select(entry => new ScopedName(entry.Folder.FullPath, entry.Utterance.Id))]);
        string[] speakers = UniqueSpeakers(entries);
        string[] paths = UniqueRelativePaths(entries);
        List<Utterance> undivided = [];
        List<Utterance> turns = [];
        for (int i = 0; i < entries.Count; i++)
        {
            Utterance renamed = entries[i].Utterance with { Id = ids[i], Speaker = speakers[i], RelativePath = paths[i] };
            if (entries[i].SessionImporter is { } session)
            {
                turns.AddRange(session.SplitIntoTurns(renamed));
            }
            else
            {
                undivided.Add(renamed);
            }
        }

        // A turn's relative path may be the same as a file's. The turns come last, so that the file keeps its path.
        Utterance[] utterances = [.. undivided, .. turns];
        string[] finalPaths = NumberDuplicates([.. utterances.Select(utterance => utterance.RelativePath!)]);
        return utterances.Zip(finalPaths, (utterance, path) => utterance with { RelativePath = path });
    }

    /// <summary>Gives each repeat of a name, in any letter case, the first free suffix from _2 on.</summary>
    public static string[] NumberDuplicates(string[] names) =>
        AppendNumericSuffixes(names, [.. Enumerable.Range(0, names.Length)], StringComparer.OrdinalIgnoreCase);

    private static string[] UniqueSpeakers(List<ImportedUtterance> entries)
    {
        SpeakerKey[] speakerOfEntry = [.. entries.Select(SpeakerKeyOf)];
        SpeakerKey[] speakers = [.. speakerOfEntry.Distinct()];
        string[] names = Disambiguate([.. speakers.Select(speaker => speaker.Name)]);
        Dictionary<SpeakerKey, string> nameBySpeaker = speakers.Zip(names).ToDictionary();
        return [.. speakerOfEntry.Select(speaker => nameBySpeaker[speaker])];
    }

    private static SpeakerKey SpeakerKeyOf(ImportedUtterance entry, int entryIndex) => entry.SpeakerScope is { } scope
        ? new SpeakerKey(new ScopedName(scope, entry.Utterance.Speaker), EntryIndex: null)
        : new SpeakerKey(new ScopedName(entry.Folder.FullPath, entry.Utterance.Speaker), entryIndex);

    // If paths from different inputs clash, every path gets its input's name as a first folder. Letter case is ignored, as it is
    // by the usual file systems of Windows and macOS.
    private static string[] UniqueRelativePaths(List<ImportedUtterance> entries)
    {
        string[] paths = [.. entries.Select(entry => entry.Utterance.RelativePath!)];
        string[] rootOfEntry = [.. entries.Select(entry => CorpusFolder.FullPathOf(entry.Folder.Root))];
        IEnumerable<IGrouping<string, string>> rootsByPath =
            Enumerable.Range(0, paths.Length).GroupBy(i => paths[i], i => rootOfEntry[i], StringComparer.OrdinalIgnoreCase);
        if (rootsByPath.Any(roots => roots.Distinct().Count() > 1))
        {
            string[] roots = [.. rootOfEntry.Distinct()];
            string[] prefixes = Disambiguate([.. roots.Select(ScopedNameOfFolder)]);
            Dictionary<string, string> prefixByRoot = roots.Zip(prefixes).ToDictionary();
            paths = [.. paths.Select((path, i) => $"{prefixByRoot[rootOfEntry[i]]}/{path}".TrimStart('/'))];
        }

        return NumberDuplicates(paths);
    }

    private static ScopedName ScopedNameOfFolder(string path) => new(Path.GetDirectoryName(path) ?? "", Path.GetFileName(path));

    // Prefixes each set of equal names with as few of their last folders as tell them apart.
    private static string[] Disambiguate(ScopedName[] items)
    {
        string[] names = [.. items.Select(item => item.Name)];
        IEnumerable<int> indices = Enumerable.Range(0, items.Length);
        foreach (IEnumerable<int> clashing in indices.GroupBy(i => items[i].Name).Where(group => group.Count() > 1))
        {
            string[][] folders = [.. clashing.Select(i => PathSegmentsOf(items[i].Folder))];
            int depth = MinDistinguishingDepth(folders);
            foreach ((int i, string[] segments) in clashing.Zip(folders))
            {
                names[i] = string.Join('_', [.. segments.TakeLast(depth), items[i].Name]);
            }
        }

        // If a prefixed name turns out the same as one that needed no prefix, the prefixed name gets the suffix. So does a
        // name with spaces that is written as another name is.
        int[] unchangedFirst =
            [.. indices.OrderBy(i => (names[i] != items[i].Name, names[i] != AnnotationFields.FormatId(names[i])))];
        return AppendNumericSuffixes(names, unchangedFirst, WrittenNameComparer);
    }

    private static string[] PathSegmentsOf(string folder) => CorpusFolder.NormalizeToNfc(folder)
        .Split([Path.DirectorySeparatorChar, Path.VolumeSeparatorChar], StringSplitOptions.RemoveEmptyEntries);

    // The fewest trailing path segments that tell the folders apart as well as their whole paths do.
    private static int MinDistinguishingDepth(string[][] folders)
    {
        int CountDistinct(int depth) => folders.Select(segments => string.Join('/', segments.TakeLast(depth))).Distinct().Count();

        int distinctFolderCount = CountDistinct(int.MaxValue);
        int minDepth = 0;
        while (CountDistinct(minDepth) < distinctFolderCount)
        {
            minDepth++;
        }

        return minDepth;
    }

    // Changes the array in place: each repeat of a name, taken in the given order, gets the first free suffix from _2 on.
    private static string[] AppendNumericSuffixes(string[] names, int[] order, IEqualityComparer<string> comparer)
    {
        HashSet<string> takenNames = new(names, comparer);
        Dictionary<string, int> lastSuffixByName = new(comparer);
        foreach (int i in order)
        {
            string name = names[i];
            if (lastSuffixByName.TryAdd(name, 1))
            {
                continue;
            }

            do
            {
                lastSuffixByName[name]++;
                names[i] = $"{name}_{lastSuffixByName[name]}";
            }
            while (!takenNames.Add(names[i]));
        }

        return names;
    }

    /// <summary>A name, and the full path of the folder within which it was given.</summary>
    private readonly record struct ScopedName(string Folder, string Name);

    /// <summary>Identifies a speaker. An utterance that is its own speaker is told from any namesake by its index.</summary>
    private readonly record struct SpeakerKey(ScopedName Name, int? EntryIndex);
}
