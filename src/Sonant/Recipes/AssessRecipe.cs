using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Recipes;

/// <summary>
/// The recipe assess (docs/assessment.md), up to the evidence. The speakers are dealt into folds, and each fold is examined by
/// judges
/// that were trained on the others, as a new learner will be.
/// </summary>
internal sealed class AssessRecipe(ExamSetting setting, int seed, List<Problem> problems, Workers workers)
{
    private const int MostFolds = 4, FewestWords = 100;
    private const int SegmentsOfPhone = 700, FramesOfPart = 250;

    // Phones that are rated at least so high show what is right.
    private const double WellSaid = 1.8;

    private readonly HmmSet hmms = setting.Model.Hmms;

    /// <summary>The judges of all the speakers, and each usable recording's evidence.</summary>
    public (Judges Judges, RatedReading[] Readings) Run(Corpus corpus, IReadOnlyList<RatedWord> ratings)
    {
        Lesson[] lessons = Lessons(corpus, new ExpectedText(ratings, hmms.Phones, problems));
        int folds = lessons.Max(lesson => lesson.Fold) + 1;

        // A first hearing by native Gaussians finds the phones for a second by the learners', who may skip words.
        lessons = Heard(lessons, _ => null, maySkip: false);
        Judges[] judges = [.. Gaussians(lessons, folds).Select(gaussians => new Judges(gaussians, null, null))];
        lessons = Heard(lessons, fold => judges[fold], maySkip: true);
        judges =
            [.. Gaussians(lessons, folds)
                .Select((gaussians, fold) => Train(gaussians, [.. lessons.Where(each => each.Fold != fold)]))];

        workers.Meter.Begin("Gathering evidence", lessons.Length);
        return (judges[^1], [.. lessons.GroupBy(each => each.Fold).SelectMany(fold => Examined([.. fold], judges[fold.Key]))]);
    }

    private static void Require(Lesson[] lessons)
    {
        int speakers = lessons.DistinctBy(each => each.Utterance.Speaker).Count(), words =
            lessons.Sum(each => each.Words.Count(word => word.Score is not null));
        if (lessons.DistinctBy(each => each.Fold).Count() < 2 || words < FewestWords)
        {
            throw new InputException(
                "the ratings",
                FormattableString.Invariant($"they cover {words} words by {speakers} of the corpus's speakers"),
                FormattableString.Invariant(
                    $"rate at least {FewestWords} words of 2 speakers, under the ids that the corpus has"));
        }
    }

    // The places in the alignment of the phones that were said well. Without ratings of its phones, a word's own counts.
    private static IEnumerable<int> WellSaidIn(Lesson lesson) =>
        from word in lesson.Hearing!.Alignment.Phones.Index().Where(each => each.Item.Word >= 0).GroupBy(each => each.Item.Word)
        from phone in word.Index()
        where phone.Item.Item.Phone >= PhoneSet.FirstSpoken
            && RatedReading.RatingOf(lesson.Words[word.Key], phone.Index) >= WellSaid
        select phone.Item.Index;

    private Lesson[] Lessons(Corpus corpus, ExpectedText expected)
    {
        int unrated = 0;
        (Utterance Utterance, Prompt Prompt)[] rated = expected.For(corpus.Utterances, _ => unrated++);
        if (unrated > 0)
        {
            string cause =
                FormattableString.Invariant($"they lack {unrated} of the corpus's {corpus.Utterances.Count} utterances");
            problems.Add(new Problem("the ratings", cause, "rate those to have them used") { IsWarning = true });
        }

        string[] speakers = [.. rated.Select(each => each.Utterance.Speaker).Distinct()];
        Draws.For(seed, 0).Shuffle(speakers);
        Lesson[] lessons =
        [
            .. rated.GroupBy(each => each.Utterance.Speaker).SelectMany(speaker => speaker.Select(each =>
                new Lesson(
                    each.Utterance, each.Prompt.Rows!, each.Prompt.Text, Array.IndexOf(speakers, speaker.Key) % MostFolds))),
        ];
        Require(lessons);
        return lessons;
    }

    // The lessons that have sound in them.
    private Lesson[] Heard(Lesson[] lessons, Func<int, Judges?> judgesOf, bool maySkip)
    {
        List<Lesson> heard = [];
        workers.Meter.Begin("Aligning", lessons.Length);
        foreach (Lesson[] fold in lessons.GroupBy(each => each.Fold, (_, members) => members.ToArray()))
        {
            (var examiners, var hearings) =
                (new Pool<Examiner>(() => new Examiner(setting, judgesOf(fold[0].Fold))), new Hearing?[fold.Length]);
            CorpusAudio.ForEach(
                [.. fold.Select(each => each.Utterance)],
                setting.Model.FrontEnd.Settings.SampleRate,
                workers,
                examiners,
                problems,
                (i, audio, examiner) =>
                    hearings[i] = examiner.Hear(fold[i].Utterance, audio, fold[i].Text with { MaySkip = maySkip })
                    ?? throw new InputException(
                        fold[i].Utterance.Source, "the recording is silent", "leave it out"));
            heard.AddRange(fold.Zip(hearings, (lesson, hearing) => lesson with { Hearing = hearing })
                .Where(each => each.Hearing is not null));
        }

        Require([.. heard]);
        return [.. heard];
    }

    private RatedReading[] Examined(Lesson[] fold, Judges judges)
    {
        var readings = new RatedReading[fold.Length];
        workers.ForEach(fold.Length, () => new Examiner(setting, judges), (i, examiner) =>
        {
            (Lesson lesson, Hearing hearing) = (fold[i], fold[i].Hearing!);
            readings[i] = new RatedReading(hearing.Statics, lesson.Words, examiner.Examine(hearing, lesson.Text), lesson.Fold);
            workers.Meter.Advance(1);
        });
        return readings;
    }

    // Those without each fold, and last those of all.
    private GaussianMixtures[] Gaussians(Lesson[] lessons, int folds)
    {
        var statistics = new GaussianStatistics[folds];
        workers.ForEach(folds, fold =>
        {
            var posteriors = new ComponentPosteriors(setting.Native);
            statistics[fold] = new GaussianStatistics(setting.Native);
            foreach (Lesson lesson in lessons.Where(each => each.Fold == fold))
            {
                (Alignment path, Occupancy[] all) = (lesson.Hearing!.Alignment, lesson.Hearing.Alignment.Occupancies(hmms.Tree));
                IEnumerable<AlignedPhone> used =
                    WellSaidIn(lesson).Select(index => path.Phones[index]).Concat(path.Phones.Where(phone => phone.Word < 0));
                posteriors.Accumulate(
                    lesson.Hearing.Features.View, [.. used.SelectMany(phone => all[phone.Start..phone.End])], statistics[fold]);
            }
        });
        GaussianMixtures Without(int fold)
        {
            var sum = new GaussianStatistics(setting.Native);
            Array.ForEach([.. statistics.Where((_, other) => other != fold)], sum.Merge);
            return MapAdaptation.Apply(sum);
        }

        return [.. Enumerable.Range(0, folds + 1).Select(Without)];
    }

    private Judges Train(GaussianMixtures gaussians, Lesson[] lessons)
    {
        (Hearing Hearing, int Index)[] phones =
            [.. lessons.SelectMany(lesson => WellSaidIn(lesson).Select(index => (lesson.Hearing!, index)))];
        ILookup<int, (Hearing Hearing, int Frame)> frames = phones
            .SelectMany(phone => Judges.KindsOf(phone.Hearing.Alignment, phone.Index), (phone, each) =>
                (each.Kind, Example: (phone.Hearing, each.Frame)))
            .ToLookup(each => each.Kind, each => each.Example);
        return new Judges(
            gaussians,
            SvmJudge.Train(
                phones.ToLookup(phone => phone.Hearing.Alignment.Phones[phone.Index].Phone),
                phone => Judges.SegmentVector(phone.Hearing, phone.Index),
                SegmentsOfPhone,
                seed,
                workers),
            SvmJudge.Train(frames, each => [.. each.Hearing.Features[each.Frame]], FramesOfPart, seed, workers));
    }

    private sealed record Lesson(Utterance Utterance, RatedWord[] Words, PhoneTranscript Text, int Fold)
    {
        public Hearing? Hearing { get; init; }
    }
}
