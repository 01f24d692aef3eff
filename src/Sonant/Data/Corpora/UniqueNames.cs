namespace Sonant.Corpora;

/// <summary>Renames ids, speakers and relative paths that clash, by putting the folders that tell them apart in front.</summary>
internal static class UniqueNames
{
    private readonly record struct ScopedName(string Folder, string Name);

    public static IEnumerable<Utterance> Apply(List<ImportedUtterance> entries)
    {
        string[] ids = Disambiguate([.. entries.Select(entry => new ScopedName(entry.Folder.FullPath, entry.Utterance.Id))]);
        string[] speakers = UniqueSpeakers(entries);
        string[] paths = UniqueRelativePaths(entries);
        IEnumerable<Utterance> divided =
            from entry in entries.Index()
            let i = entry.Index
            let whole = entry.Item.Utterance with { Id = ids[i], Speaker = speakers[i], RelativePath = paths[i] }
            from utterance in entry.Item.SessionImporter?.SplitIntoTurns(whole) ?? [whole]
            select utterance;

        // A turn's place may be that of a file, which keeps it.
        Utterance[] all = [.. divided.OrderBy(each => each.Turn is not null)];
        return all.Zip(NumberDuplicates([.. all.Select(each => each.RelativePath!)]), (each, path) => each with { RelativePath = path });
    }

    /// <summary>Each repeat of a name, in any letter case, gets the first free suffix from _2 on.</summary>
    public static string[] NumberDuplicates(string[] names) =>
        AppendNumericSuffixes(names, [.. Enumerable.Range(0, names.Length)], StringComparer.OrdinalIgnoreCase);

    private static string[] UniqueSpeakers(List<ImportedUtterance> entries)
    {
        // An utterance that is its own speaker is told from a namesake by its index.
        (ScopedName Named, int Own)[] keys =
        [
            .. entries.Select((entry, i) => entry.SpeakerScope is { } scope
                ? (new ScopedName(scope, entry.Utterance.Speaker), -1)
                : (new ScopedName(entry.Folder.FullPath, entry.Utterance.Speaker), i)),
        ];
        (ScopedName Named, int Own)[] people = [.. keys.Distinct()];
        var names = people.Zip(Disambiguate([.. people.Select(person => person.Named)])).ToDictionary();
        return [.. keys.Select(key => names[key])];
    }

    // Letter case is ignored, since it is on the usual file systems of Windows and macOS.
    private static string[] UniqueRelativePaths(List<ImportedUtterance> entries)
    {
        string[] paths = [.. entries.Select(entry => entry.Utterance.RelativePath!)];
        string[] rootOf = [.. entries.Select(entry => CorpusFolder.FullPathOf(entry.Folder.Root))];
        bool inputsClash = paths.Zip(rootOf)
            .GroupBy(pair => pair.First, pair => pair.Second, StringComparer.OrdinalIgnoreCase)
            .Any(roots => roots.Distinct().Count() > 1);
        if (inputsClash)
        {
            string[] roots = [.. rootOf.Distinct()];
            ScopedName[] named = [.. roots.Select(root => new ScopedName(Path.GetDirectoryName(root) ?? "", Path.GetFileName(root)))];
            var prefixes = roots.Zip(Disambiguate(named)).ToDictionary();
            paths = [.. paths.Select((path, i) => $"{prefixes[rootOf[i]]}/{path}".TrimStart('/'))];
        }

        return NumberDuplicates(paths);
    }

    private static string[] Disambiguate(ScopedName[] items)
    {
        string[] names = [.. items.Select(item => item.Name)];
        IEnumerable<int> indices = Enumerable.Range(0, items.Length);
        foreach (IEnumerable<int> namesakes in indices.GroupBy(i => items[i].Name).Where(group => group.Count() > 1))
        {
            string[][] folders = [.. namesakes.Select(i => PathSegmentsOf(items[i].Folder))];
            int depth = MinDistinguishingDepth(folders);
            foreach ((int i, string[] steps) in namesakes.Zip(folders))
            {
                names[i] = string.Join('_', [.. steps.TakeLast(depth), items[i].Name]);
            }
        }

        // A name that needed no prefix keeps it, should a prefixed one turn out the same.
        return AppendNumericSuffixes(names, [.. indices.OrderBy(i => names[i] != items[i].Name)], StringComparer.Ordinal);
    }

    private static string[] PathSegmentsOf(string folder) => CorpusFolder.NormalizeToNfc(folder)
        .Split([Path.DirectorySeparatorChar, Path.VolumeSeparatorChar], StringSplitOptions.RemoveEmptyEntries);

    private static int MinDistinguishingDepth(string[][] folders)
    {
        int DistinctAt(int depth) => folders.Select(steps => string.Join('/', steps.TakeLast(depth))).Distinct().Count();

        int all = DistinctAt(int.MaxValue);
        return Enumerable.Range(0, int.MaxValue).First(depth => DistinctAt(depth) == all);
    }

    // The last resort: each repeat of a name, taken in the given order, gets the first free suffix from _2 on.
    private static string[] AppendNumericSuffixes(string[] names, int[] order, StringComparer comparer)
    {
        HashSet<string> taken = new(names, comparer);
        Dictionary<string, int> lastSuffix = new(comparer);
        foreach (int i in order)
        {
            string name = names[i];
            if (lastSuffix.TryAdd(name, 1))
            {
                continue;
            }

            do
            {
                names[i] = $"{name}_{++lastSuffix[name]}";
            }
            while (!taken.Add(names[i]));
        }

        return names;
    }
}
