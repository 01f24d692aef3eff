using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Recipes;

/// <summary>
/// The recipe assess (docs/assessment.md), up to the evidence. The speakers are dealt into folds, and each fold is examined by
/// judges that were trained on the others, as a new learner will be.
/// </summary>
internal sealed class AssessRecipe(ExamSetting setting, int seed, List<Problem> problems, Workers workers)
{
    private const int SegmentsOfPhone = 700, FramesOfPart = 250;

    private readonly HmmSet hmms = setting.Model.Hmms;

    /// <summary>The judges of all the speakers, and each usable recording's evidence.</summary>
    public (Judges Judges, RatedReading[] Readings) Run(Corpus corpus, IReadOnlyList<RatedWord> ratings)
    {
        Lesson[] lessons = Lesson.Of(corpus, new ExpectedText(ratings, hmms.Phones, problems), seed, problems);
        int folds = lessons.Max(lesson => lesson.Fold) + 1;

        // A first hearing by native Gaussians finds the phones for a second by the learners', who may skip words.
        lessons = Heard(lessons, _ => null, maySkip: false);
        Judges[] judges = [.. Gaussians(lessons, folds).Select(gaussians => new Judges(gaussians, null, null))];
        lessons = Heard(lessons, fold => judges[fold], maySkip: true);
        judges =
        [
            .. Gaussians(lessons, folds)
                .Select((gaussians, fold) => Train(gaussians, [.. lessons.Where(each => each.Fold != fold)])),
        ];

        workers.Meter.Begin("Gathering evidence", lessons.Length);
        return (judges[^1], [.. lessons.GroupBy(each => each.Fold).SelectMany(fold => Examined([.. fold], judges[fold.Key]))]);
    }

    // The lessons that have sound in them.
    private Lesson[] Heard(Lesson[] lessons, Func<int, Judges?> judgesOf, bool maySkip)
    {
        workers.Meter.Begin("Aligning", lessons.Length);
        return Lesson.Enough(
            lessons.GroupBy(each => each.Fold).SelectMany(fold => Heard([.. fold], judgesOf(fold.Key), maySkip)));
    }

    private IEnumerable<Lesson> Heard(Lesson[] fold, Judges? judges, bool maySkip)
    {
        var heard = new Lesson?[fold.Length];
        void Hear(int i, Waveform audio, Examiner examiner) => heard[i] = fold[i] with
        {
            Hearing = examiner.Hear(fold[i].Utterance, audio, fold[i].Text with { MaySkip = maySkip })
                ?? throw new InputException(fold[i].Utterance.Source, "the recording is silent", "leave it out"),
        };
        (var examiners, int rate) =
            (new Pool<Examiner>(() => new Examiner(setting, judges)), setting.Model.FrontEnd.Settings.SampleRate);
        CorpusAudio.ForEach([.. fold.Select(each => each.Utterance)], rate, workers, examiners, problems, Hear);
        return heard.OfType<Lesson>();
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
                    lesson.WellSaid.Select(index => path.Phones[index]).Concat(path.Phones.Where(phone => phone.Word < 0));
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
            [.. lessons.SelectMany(lesson => lesson.WellSaid.Select(index => (lesson.Hearing!, index)))];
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
}
